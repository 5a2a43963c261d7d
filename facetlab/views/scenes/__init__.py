"""Pictures as plain shapes, with everything placed."""
