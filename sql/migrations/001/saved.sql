-- What a user uploaded or built in the dashboard: one row for each part of each named input.
CREATE TABLE saved_inputs (
    kind VARCHAR NOT NULL,  -- network, scenario, costs or measures
    name VARCHAR NOT NULL,
    saved_at TIMESTAMP NOT NULL,  -- UTC
    stamp VARCHAR NOT NULL,  -- new at each saving
    part VARCHAR NOT NULL,  -- a network's table; else the same as `kind`
    content BLOB NOT NULL  -- a table as Parquet, or a scenario as TOML in UTF-8
);
