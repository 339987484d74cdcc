INSERT INTO customer (name) VALUES ('Ann');
INSERT INTO product VALUES
  ('atlas', 24.50, 1000, 'Maps of every coast.', '{"language": "en", "pages": 320}'),
  ('primer', 4.00, 1000, 'First steps in reading.', '{"language": "nl"}');
