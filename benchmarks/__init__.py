"""Measures the plugin beside METIS and GerryChain. See docs/benchmarks.md."""
