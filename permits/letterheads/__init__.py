"""The agency's own name, crest and words on its permits, in versions."""
