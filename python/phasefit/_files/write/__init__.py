"""From tables to CSV or Parquet."""
