"""Speed, memory and simulation studies. See docs/benchmarks.md."""
