"""The node loop, the open nodes and the adapter for Python plug-ins."""
