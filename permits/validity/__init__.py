"""Where and when an issued permit lets its vehicle travel. It only reads; the office's services write."""
