"""The language of conditions: its words, its terms, and the statements that they make."""
