CREATE TABLE IF NOT EXISTS result (
    match_id VARCHAR(128) NOT NULL,
    user_id BIGINT NOT NULL,
    outcome VARCHAR(32) NOT NULL,
    score INT NOT NULL,
    quit_reason VARCHAR(32) NOT NULL,
    PRIMARY KEY (match_id, user_id)
);

CREATE TABLE IF NOT EXISTS account (
    user_id BIGINT GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    token_hash BYTEA NOT NULL UNIQUE,
    name VARCHAR(100) NOT NULL,
    coins BIGINT NOT NULL CHECK (coins >= 0),
    rating DOUBLE PRECISION NOT NULL,
    deviation DOUBLE PRECISION NOT NULL
);

-- The stakes and the result of a match both begin with this row, and so take turns.
CREATE TABLE IF NOT EXISTS settlement (
    match_id VARCHAR(128) PRIMARY KEY,
    done BOOLEAN NOT NULL
);

-- Coins that are held for a match with no result yet.
CREATE TABLE IF NOT EXISTS stake (
    match_id VARCHAR(128) NOT NULL,
    user_id BIGINT NOT NULL,
    coins BIGINT NOT NULL,
    PRIMARY KEY (match_id, user_id)
);
