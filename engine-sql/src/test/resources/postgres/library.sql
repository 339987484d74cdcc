-- A schema for PostgreSQL, whose dump must load.
CREATE ROLE reader;
CREATE SCHEMA "Lending";
COMMENT ON SCHEMA "Lending" IS 'Who has what';
CREATE TABLE author (
  id serial PRIMARY KEY,
  name varchar(60) NOT NULL,
  email text,
  country char(2) DEFAULT 'AT',
  born date CHECK (born > '1000-01-01'),
  active boolean NOT NULL DEFAULT true);
CREATE UNIQUE INDEX author_email ON author (lower(email)) WHERE active;
CREATE INDEX ON author (name varchar_pattern_ops, born DESC NULLS LAST);
CREATE TABLE book (
  id bigint GENERATED ALWAYS AS IDENTITY (START WITH 100 INCREMENT BY 10) PRIMARY KEY,
  author integer REFERENCES author ON DELETE CASCADE,
  title text NOT NULL CHECK (title NOT LIKE '% '),
  state varchar(10) NOT NULL DEFAULT 'new' CHECK (state IN ('new', 'worn', 'lost')),
  price numeric(8,2) CHECK (price BETWEEN 0 AND 1000),
  gross numeric(8,2) GENERATED ALWAYS AS (price * 1.1) STORED,
  weight real,
  rating double precision,
  cover bytea,
  facts jsonb DEFAULT '{}',
  code uuid,
  UNIQUE (author, title));
CREATE INDEX ON book USING gin (facts);
CREATE INDEX ON book ((facts->>'genre'));
COMMENT ON TABLE book IS E'It''s a book;\nor two';
COMMENT ON COLUMN book.gross IS 'With tax';
CREATE SEQUENCE "Lending".ticket START 7 INCREMENT 3;
CREATE TABLE "Lending"."Loan" (
  ticket bigint DEFAULT nextval('"Lending".ticket'),
  book bigint NOT NULL REFERENCES book,
  "from" timestamptz NOT NULL DEFAULT now(),
  back timestamp(0),
  opens time,
  term interval DEFAULT '14 days',
  renewals smallint,
  PRIMARY KEY (ticket, book));
CREATE TABLE nothing (a integer);
GRANT SELECT ON author TO reader;
REVOKE USAGE ON SCHEMA public FROM PUBLIC;

INSERT INTO author (name, email, born, active) VALUES
  ('Ann O''Neil', 'Ann@example.com', '1970-01-31', true),
  (E'Tab\there, line\nthere, slash \\ and \\N', 'ann@example.com', NULL, false),
  ('東京; $$ -- /*', '', '2000-02-29', true),
  ('\.', NULL, NULL, true);
INSERT INTO book (author, title, state, price, weight, rating, cover, facts, code)
SELECT n % 4 + 1, 'Volume ' || n, (ARRAY['new', 'worn', 'lost'])[n % 3 + 1], n % 700 * 1.25, n / 8.0, 1e-7 * n,
  decode(repeat('00ff5c', n % 3), 'hex'),
  jsonb_build_object('genre', 'g' || n % 5, 'tags', jsonb_build_array(n, 'a"b\c')), md5(n::text)::uuid
FROM generate_series(1, 3000) n;
DELETE FROM book WHERE id > 30000;
INSERT INTO "Lending"."Loan" (book, "from", back, opens, term, renewals)
SELECT id, '2024-03-31 00:30:00.123456+02'::timestamptz + id * interval '1 hour', '2024-05-01 10:00:00', '09:30:00.5',
  interval '1 year 2 mons 3 days 04:05:06', id % 3
FROM book WHERE id % 70 = 0 ORDER BY id;

CREATE VIEW shelf AS
SELECT a.id, a.name, count(b.id) AS books, sum(b.price) FILTER (WHERE b.state <> 'lost') AS worth
FROM author a LEFT JOIN book b ON b.author = a.id GROUP BY a.id;
CREATE VIEW "Lending".overdue AS
WITH late AS (SELECT * FROM "Lending"."Loan" WHERE "from" + term < '2026-01-01' AND renewals IN (1, 2))
SELECT l.ticket, left(b.title, 9) AS title, extract(year FROM l."from")::int AS year,
  CASE WHEN b.title ILIKE '%1%' THEN 'one' ELSE coalesce(b.facts->>'genre', '?') END AS mark,
  rank() OVER (PARTITION BY b.author ORDER BY l.ticket DESC) AS place
FROM late l JOIN book b ON b.id = l.book JOIN shelf s ON s.id = b.author
WHERE NOT EXISTS (SELECT 1 FROM nothing) AND b.state NOT IN ('lost') AND b.author IN (SELECT id FROM author WHERE active);
