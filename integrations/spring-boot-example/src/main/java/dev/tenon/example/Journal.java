package dev.tenon.example;

import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.stereotype.Service;
import org.springframework.transaction.annotation.Propagation;
import org.springframework.transaction.annotation.Transactional;

/** Keeps notes that outlast the failure of the transaction which made them. */
@Service
class Journal {
  private final JdbcTemplate jdbc;

  Journal(JdbcTemplate jdbc) {
    this.jdbc = jdbc;
  }

  @Transactional(propagation = Propagation.REQUIRES_NEW)
  void note(String text) {
    jdbc.update("INSERT INTO journal (note) VALUES (?)", text);
  }
}
