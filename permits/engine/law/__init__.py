"""What the law says of a vehicle: the regime that it falls under, that regime's limits, and its terms."""
