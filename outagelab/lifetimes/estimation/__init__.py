"""The statistics: from lives and counts to models, rates and curves. No file, no database."""
