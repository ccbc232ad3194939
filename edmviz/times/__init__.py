"""What time means: calendars, and the regular grid of rows that lags count along."""
