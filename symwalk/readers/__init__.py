"""Files, pasted text and graph names become a `Walk`."""
