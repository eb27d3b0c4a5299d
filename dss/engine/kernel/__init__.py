"""The compiled event loop. Everything here takes `sim`, the record of engine/layout.py."""
