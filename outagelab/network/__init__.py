"""The network model, its checks, and what each fault does to whom."""
