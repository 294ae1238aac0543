"""Reading what people and instruments write: results, sample lists and designs."""
