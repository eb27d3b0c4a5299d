"""System -> arrays -> compiled event loop -> estimates."""
