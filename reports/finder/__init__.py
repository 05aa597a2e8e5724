"""A direction finder's report sections and its siting sheet."""
