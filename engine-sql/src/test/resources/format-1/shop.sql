CREATE TABLE by_row (id INTEGER PRIMARY KEY, b BOOLEAN, si SMALLINT, i INTEGER, big BIGINT, d DECIMAL(9,2), n NUMERIC, wide DECIMAL(38,10), r REAL, f DOUBLE, c CHAR(4), s VARCHAR(20), text VARCHAR, day DATE, ts TIMESTAMP, ts0 TIMESTAMP(0), tm TIME, tz TIMESTAMPTZ, iv INTERVAL, bin VARBINARY, u UUID)
CREATE TABLE by_column (id INTEGER PRIMARY KEY, b BOOLEAN, si SMALLINT, i INTEGER, big BIGINT, d DECIMAL(9,2), n NUMERIC, wide DECIMAL(38,10), r REAL, f DOUBLE, c CHAR(4), s VARCHAR(20), text VARCHAR, day DATE, ts TIMESTAMP, ts0 TIMESTAMP(0), tm TIME, tz TIMESTAMPTZ, iv INTERVAL, bin VARBINARY, u UUID) WITH (layout = 'pax')
INSERT INTO by_row VALUES (1, TRUE, -32768, 2147483647, -9223372036854775807, -0.01, 12.5, -1234567890123456789012345678.0123456789, 1.5, -2.5e300, 'ab', 'Grüße, 世界 😀', repeat('long ', 20000), '0001-01-01', '2024-02-29 23:59:59.999999', '2020-01-01 10:00:00.7', '12:34:56.789', '2024-06-01 12:00:00+02', '1 year 2 months 3 days 04:05:06', x'0001ff', '123e4567-e89b-12d3-a456-426614174000')
INSERT INTO by_row (id) VALUES (2)
INSERT INTO by_row VALUES (3, FALSE, 0, 0, 0, 0, 0, 0, 'NaN', 'Infinity', '', '', '', '9999-12-31', '1969-12-31 23:59:59.5', '1970-01-01', '00:00:00', '1900-01-01 00:00:00+00', '-1 day', x'', 'ffffffff-ffff-ffff-ffff-ffffffffffff')
INSERT INTO by_column SELECT * FROM by_row
CREATE INDEX by_row_numbers ON by_row (b, si, i, big, d, wide, r, f)
CREATE INDEX by_column_others ON by_column (c, s, day, ts, tm, tz, iv, bin, u)
CREATE TABLE customer (id BIGINT GENERATED ALWAYS AS IDENTITY (START WITH 100 INCREMENT BY 5) PRIMARY KEY, "Full name" VARCHAR NOT NULL UNIQUE, city VARCHAR DEFAULT 'Gr' || 'az', gone INTEGER, referrer BIGINT REFERENCES customer ON DELETE SET NULL)
INSERT INTO customer ("Full name") SELECT 'customer ' || g FROM generate_series(1, 40) AS x(g)
ALTER TABLE customer DROP COLUMN gone, ADD COLUMN credit DECIMAL(7,2) DEFAULT 10 CHECK (credit >= 0)
UPDATE customer SET referrer = 100, city = 'Linz' WHERE id > 250
CREATE TABLE sale (customer BIGINT REFERENCES customer ON DELETE CASCADE, line INTEGER, item VARCHAR, price DECIMAL(9,2), PRIMARY KEY (customer, line)) WITH (layout = 'pax')
INSERT INTO sale SELECT 100 + g % 40 * 5, g, 'item ' || g % 13, g % 97 * 0.25 FROM generate_series(1, 6000) AS x(g)
CREATE INDEX sale_item ON sale (item, price)
DELETE FROM sale WHERE line % 7 = 0
CREATE TABLE empty (n SERIAL, s VARCHAR UNIQUE)
CREATE TABLE dropped AS SELECT * FROM generate_series(1, 9000) AS x(g)
DROP TABLE dropped
CREATE DEVICE shelf WITH (preset = 'hdd', disks = 2)
CREATE TABLE shelved WITH (device = 'shelf') AS SELECT g FROM generate_series(1, 100) AS x(g)
CREATE VIEW spending (who, total) AS SELECT "Full name", sum(price) FROM customer c JOIN sale s ON s.customer = c.id GROUP BY 1
CREATE VIEW top_spenders AS WITH ranked AS (SELECT *, rank() OVER (ORDER BY total DESC) AS place FROM spending) SELECT * FROM ranked WHERE place <= 3
UPDATE sale SET item = 'checkpointed' WHERE line = 3000
INSERT INTO by_row SELECT id + 10, b, si, i, big, d, n, wide, r, f, c, s, left(text, 50), day, ts, ts0, tm, tz, iv, bin, u FROM by_row
INSERT INTO by_column SELECT * FROM by_row WHERE id > 10
INSERT INTO customer ("Full name", referrer) VALUES ('logged', 105)
UPDATE sale SET item = 'logged' WHERE line = 3001
DELETE FROM customer WHERE id = 110
DELETE FROM by_column WHERE id = 2
