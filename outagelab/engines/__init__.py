"""The analytic, multinomial and sequential engines: arrays in, arrays out."""
