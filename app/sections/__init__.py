"""The larger pieces of the pages, each with one job."""
