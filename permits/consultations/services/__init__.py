"""What an owner does with a consultation, and what the calendar does."""
