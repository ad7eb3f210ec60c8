"""Measurements on real and generated data. Run each as `python -m benchmarks.NAME`."""
