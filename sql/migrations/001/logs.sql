-- Ids are never reused, so whatever names a log or a load that is gone names nothing.
CREATE SEQUENCE log_ids;

-- A named outage log, real or simulated. It lasts as long as it has a load.
CREATE TABLE logs (
    log_id INTEGER PRIMARY KEY,
    name VARCHAR NOT NULL UNIQUE,
    timezone VARCHAR,
    momentary_minutes DOUBLE NOT NULL DEFAULT 5,
    simulated BOOLEAN NOT NULL DEFAULT false,
    period_years DOUBLE,  -- where set, the log lasts this many years of 8760 h
    covers_from DATE,  -- the period, where the user stated it
    covers_to DATE,
    revision VARCHAR NOT NULL DEFAULT '',  -- changes with every load and undo
    filled_columns VARCHAR[] NOT NULL DEFAULT [],  -- the columns of `interruptions` with any value
    caveats VARCHAR[] NOT NULL DEFAULT []  -- what every figure of this log must be read with
);

CREATE SEQUENCE load_ids;

-- One table of one file, stored at one time. The counts are those reported then.
CREATE TABLE loads (
    load_id INTEGER PRIMARY KEY,
    log_id INTEGER NOT NULL,
    kind VARCHAR NOT NULL,  -- outages, assets, customers, daily_saidi or settings
    file VARCHAR NOT NULL,
    fingerprint VARCHAR,  -- recognises the same file under another name
    loaded_at TIMESTAMP NOT NULL,  -- UTC
    version VARCHAR NOT NULL,  -- of the outagelab that read the file
    mapping VARCHAR NOT NULL,  -- JSON: how the file was read
    settings VARCHAR NOT NULL,  -- JSON: the columns of `logs` that this load set
    filled_columns VARCHAR[] NOT NULL,  -- the stored columns to which the file gave any value
    rows_read BIGINT NOT NULL,
    rows_accepted BIGINT NOT NULL,
    rows_rejected BIGINT NOT NULL,
    rows_already_stored BIGINT NOT NULL,
    rows_still_open BIGINT NOT NULL,
    rows_skipped BIGINT NOT NULL,
    rows_replaced BIGINT NOT NULL,
    rows_identical BIGINT NOT NULL
);

-- One row for each group of customers interrupted and restored together: the rows that count.
-- A file's other columns are added as kept_1, kept_2, ..., which `kept_columns` names.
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
    operations INTEGER,
    customers_served BIGINT,  -- of the row's area: never summed over rows
    row_id BIGINT NOT NULL,  -- shared by the copies of one row that several loads brought
    -- Marks that spare queries a search. Each load and undo renews them.
    event_id_use INTEGER,  -- null, then 1, 2, ... each time an event id returns for a new event
    shortest_staggered_minutes DOUBLE,  -- of the event id's rows, if they begin at several times
    shorter_step BOOLEAN,  -- true where another row of the event stands for it as the longest
    -- The sum of those in which the rows of the event differ: start 1, cause 2, planned 4,
    -- feeder 8, region 16, component 32, component_type 64.
    steps_differ_in INTEGER
);

-- Rows that do not count now, but may after an undo: later copies, and rows that were replaced.
CREATE TABLE interruptions_set_aside AS FROM interruptions;

-- While the load stands, no copy of `row_id` counts. `by_row_id` is a row that took its place.
CREATE TABLE replacements (
    log_id INTEGER NOT NULL,
    load_id INTEGER NOT NULL,
    row_id BIGINT NOT NULL,
    by_row_id BIGINT
);

CREATE TABLE kept_columns (
    log_id INTEGER NOT NULL,
    name VARCHAR NOT NULL,
    stored_as VARCHAR NOT NULL
);

-- Sums of `interruptions` at the log's own momentary threshold, renewed by each load and undo.
CREATE TABLE daily_totals (
    log_id INTEGER NOT NULL,
    day DATE NOT NULL,
    planned BOOLEAN NOT NULL,
    rows BIGINT NOT NULL,
    momentary_rows BIGINT NOT NULL,
    customer_minutes DOUBLE NOT NULL  -- of the sustained rows
);

CREATE TABLE rejected_rows (
    log_id INTEGER NOT NULL,
    load_id INTEGER NOT NULL,
    source_row BIGINT NOT NULL,
    kind VARCHAR NOT NULL,  -- invalid, open (had not ended) or redundant (a total or a repeat)
    field VARCHAR,
    value VARCHAR,
    reason VARCHAR NOT NULL,
    start TIMESTAMP,
    cells VARCHAR NOT NULL,  -- JSON: header to cell, as in the file
    -- What tells the row from others, where it could be read.
    id VARCHAR,  -- of the event or the asset
    feeder VARCHAR,
    region VARCHAR,
    component VARCHAR,
    load_point VARCHAR,
    customers BIGINT,
    times VARCHAR,  -- the date and time cells, as written
    left_out BOOLEAN NOT NULL  -- false for a repeat, and once another load has the row whole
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
    feeder VARCHAR,
    other MAP(VARCHAR, VARCHAR)  -- the register's other columns
);

-- Rows of earlier registers that a later one gave again.
CREATE TABLE assets_set_aside AS FROM assets;

-- Customers served, as each load gave them. A row that names no area is the whole system's.
CREATE TABLE customers_served (
    log_id INTEGER NOT NULL,
    load_id INTEGER,  -- null where the counts were drawn from the outage rows
    year INTEGER,  -- null for every year
    feeder VARCHAR,
    region VARCHAR,
    area_column VARCHAR,  -- a kept column, where neither feeder nor region names the area
    area VARCHAR,
    customers DOUBLE,
    kva DOUBLE
);

-- Daily SAIDI given as such, for days whose outages are not in the log.
CREATE TABLE daily_saidi (
    log_id INTEGER NOT NULL,
    load_id INTEGER NOT NULL,
    day DATE NOT NULL,
    saidi_minutes DOUBLE NOT NULL
);
