-- A stored simulation, with all that is needed to run it again.
CREATE TABLE runs (
    run_id INTEGER PRIMARY KEY,
    stored_at TIMESTAMP NOT NULL,  -- UTC
    version VARCHAR NOT NULL,  -- of outagelab
    network VARCHAR NOT NULL,
    method VARCHAR NOT NULL,
    seed BIGINT NOT NULL,
    years DOUBLE NOT NULL,
    log VARCHAR,  -- the name under which its log was written
    settings VARCHAR NOT NULL,  -- a JSON object
    result VARCHAR NOT NULL  -- the JSON document of `simulate`
);

-- The input tables of a run as it saw them, with scenario and fits applied.
CREATE TABLE run_tables (
    run_id INTEGER NOT NULL,
    name VARCHAR NOT NULL,
    parquet BLOB NOT NULL
);
