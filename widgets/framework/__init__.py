"""What every panel stands on: the connection to the browser, the worker, elements, pages and assets."""
