-- A named outage log, real or simulated.
CREATE TABLE logs (
    log_id INTEGER PRIMARY KEY,
    name VARCHAR NOT NULL UNIQUE,
    timezone VARCHAR,
    momentary_minutes DOUBLE NOT NULL DEFAULT 5,
    simulated BOOLEAN NOT NULL DEFAULT false
);

-- One row for each group of customers interrupted and restored together.
CREATE TABLE interruptions (
    log_id INTEGER NOT NULL,
    load_id INTEGER NOT NULL,
    source_row BIGINT NOT NULL,
    start TIMESTAMP NOT NULL,  -- the local clock
    duration_minutes DOUBLE NOT NULL,  -- true elapsed time
    customers BIGINT NOT NULL,
    customer_minutes DOUBLE NOT NULL,
    event_id VARCHAR,
    feeder VARCHAR,
    region VARCHAR,
    component VARCHAR,
    component_type VARCHAR,
    cause VARCHAR,
    planned BOOLEAN,
    load_point VARCHAR,
    sector VARCHAR,
    load_kw DOUBLE,
    kva DOUBLE,
    operations INTEGER
);

-- The asset register of a log. An id repeats where a retired asset had a successor.
CREATE TABLE assets (
    log_id INTEGER NOT NULL,
    load_id INTEGER NOT NULL,
    source_row BIGINT NOT NULL,
    id VARCHAR NOT NULL,
    type VARCHAR,
    installed DATE,
    installed_year_only BOOLEAN NOT NULL,  -- then `installed` is 1 July of that year
    retired DATE,
    length_km DOUBLE,
    feeder VARCHAR
);
