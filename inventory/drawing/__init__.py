"""SVG drawings made from a record. Their look is in the style sheets."""
