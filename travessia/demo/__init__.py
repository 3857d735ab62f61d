"""The example data that `travessia demo` loads, and the trips that it suggests."""
