"""What a fit is for: forecasts, backtests, and a network's tables."""
