# R's own copies of the series that reach us through Python packages.
# Run as: Rscript tests/reference/datasets.R > tests/reference/datasets.json
series <- list(
  "lake-huron" = LakeHuron, lynx = lynx, airline = AirPassengers, nottingham = nottem,
  presidents = presidents, nile = Nile, internet = WWWusage, "uk-gas" = UKgas
)
rows <- sapply(names(series), function(name) with(list(x = series[[name]]), sprintf(
  '"%s": {"n": %d, "year": %d, "missing": %d, "weighted_sum": %.17g}',
  name, length(x), start(x)[1], sum(is.na(x)), sum(x * seq_along(x), na.rm = TRUE)
)))
cat("{", paste(rows, collapse = ",\n "), "}\n", sep = "")
