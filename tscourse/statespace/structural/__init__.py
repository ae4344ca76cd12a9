"""Level, slope, season and noise, each with a variance to estimate."""
