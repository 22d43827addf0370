"""An app that stands in for what a later release adds."""
