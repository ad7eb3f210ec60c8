"""Sheets as people save them, and lists of terms. It may use `io` and `owl`."""
