"""The model file: its schema, its checks, and the system it describes."""
