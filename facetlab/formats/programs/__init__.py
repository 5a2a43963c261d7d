"""Linear and integer programs in files."""
