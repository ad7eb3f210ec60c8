"""What every panel stands on: views, the worker, pages and assets."""
