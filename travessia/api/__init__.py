"""What every REST endpoint shares: paging, one error shape and the OpenAPI schema."""
