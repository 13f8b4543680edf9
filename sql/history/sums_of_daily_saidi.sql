-- Daily SAIDI is the customer-minutes of a system of one customer.
SELECT year, strftime(day, '%Y-%m') AS month, major_event_day, saidi_minutes AS customer_minutes
FROM days_of_period
