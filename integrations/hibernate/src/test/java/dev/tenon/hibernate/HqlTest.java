package dev.tenon.hibernate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.persistence.CheckConstraint;
import jakarta.persistence.Column;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.ForeignKey;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Id;
import jakarta.persistence.Inheritance;
import jakarta.persistence.InheritanceType;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.LockModeType;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Table;
import jakarta.persistence.Timeout;
import jakarta.persistence.UniqueConstraint;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.LockMode;
import org.hibernate.Session;
import org.hibernate.SessionFactory;
import org.hibernate.exception.ConstraintViolationException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** Queries, changes and locks, on three authors and their works. */
class HqlTest {
  @Entity(name = "Author")
  @Table(
      uniqueConstraints = @UniqueConstraint(name = "one_name", columnNames = "name"),
      check = @CheckConstraint(name = "short_name", constraint = "length(name) < 20"))
  static class Author {
    @Id Long id;

    @Column(nullable = false)
    String name;

    LocalDate born;

    @OneToMany(mappedBy = "author")
    List<Work> works;
  }

  @Entity(name = "Work")
  @Inheritance(strategy = InheritanceType.JOINED)
  static class Work {
    @Id @GeneratedValue Long id;
    String title;
    int price;

    @ManyToOne(fetch = FetchType.LAZY)
    @JoinColumn(foreignKey = @ForeignKey(name = "written_by"))
    Author author;
  }

  @Entity(name = "Novel")
  @Table(name = "\"Novel\"")
  static class Novel extends Work {
    int pages;
    @ElementCollection List<String> chapters;
  }

  private static SessionFactory factory;

  @BeforeAll
  static void start() {
    factory = Factories.open(Factories.freshUrl(), "create", Author.class, Work.class, Novel.class);
    factory.inTransaction(
        session -> {
          Author ann = author(1, "Ann");
          ann.born = LocalDate.of(1970, 1, 31);
          Author bob = author(2, "Bob");
          List.of(ann, bob, author(3, "Cy")).forEach(session::persist);
          for (int i = 1; i <= 4; i++) {
            Work work = i % 2 == 0 ? new Novel() : new Work();
            work.title = "w" + i;
            work.price = 10 * i;
            work.author = i < 4 ? ann : bob;
            session.persist(work);
          }
        });
  }

  @AfterAll
  static void stop() {
    factory.close();
  }

  @ParameterizedTest(name = "{0}")
  @CsvFileSource(resources = "queries.txt", delimiterString = "=>", quoteCharacter = '`')
  void answers(String hql, String expected) {
    undone(session -> assertThat(rows(session, hql)).isEqualTo(expected));
  }

  @ParameterizedTest(name = "{0}")
  @CsvFileSource(resources = "changes.txt", delimiterString = "=>", quoteCharacter = '`')
  void changes(String change, int count, String check, String expected) {
    undone(
        session -> {
          assertThat(session.createMutationQuery(change).executeUpdate()).isEqualTo(count);
          assertThat(rows(session, check)).isEqualTo(expected);
        });
  }

  @Test
  void pagesAndLists() {
    undone(
        session -> {
          assertThat(
                  session
                      .createQuery(
                          "select title from Work where price in :prices order by price",
                          String.class)
                      .setParameterList("prices", List.of(10, 20, 40))
                      .setFirstResult(1)
                      .setMaxResults(1)
                      .list())
              .containsExactly("w2");
          assertThat(
                  session
                      .createNativeQuery("select title from work order by price", String.class)
                      .setFirstResult(2)
                      .setMaxResults(5)
                      .list())
              .containsExactly("w3", "w4");
          try (Stream<String> names =
              session.createQuery("select name from Author", String.class).getResultStream()) {
            assertThat(names).hasSize(3);
          }
          assertThat(session.findMultiple(Author.class, List.of(3L, 1L)))
              .extracting(author -> author.name)
              .containsExactly("Cy", "Ann");
          assertThat(
                  session
                      .createQuery(
                          "from Author a left join fetch a.works order by a.id", Author.class)
                      .setMaxResults(2)
                      .list())
              .extracting(author -> author.works.size())
              .containsExactly(3, 1);
          assertThat(
                  session
                      .createQuery(
                          "select name from Author where (:name is null or name = :name) and name like concat('%', :part, '%')",
                          String.class)
                      .setParameter("name", null)
                      .setParameter("part", "o")
                      .list())
              .containsExactly("Bob");
        });
  }

  @Test
  void upserts() {
    factory.inStatelessSession(
        session -> {
          session.beginTransaction();
          session.upsert(author(3, "Cyril"));
          session.upsert(author(4, "Di"));
          assertThat(
                  session
                      .createQuery("select name from Author where id > 2 order by id", String.class)
                      .list())
              .containsExactly("Cyril", "Di");
          session.getTransaction().rollback();
        });
  }

  @Test
  void violationsNameTheirConstraint() {
    assertThat(violated("update Author set name = 'Ann' where id = 2"))
        .isEqualTo("UNIQUE one_name");
    assertThat(violated("update Author set name = repeat('x', 30) where id = 2"))
        .isEqualTo("CHECK short_name");
    assertThat(violated("update Author set name = null")).isEqualTo("NOT_NULL name");
    assertThat(violated("delete from Author")).isEqualTo("FOREIGN_KEY written_by");
    assertThat(violated("update Work set author.id = 9")).isEqualTo("FOREIGN_KEY written_by");
  }

  @Test
  void locksKeepOthersOut() {
    undone(
        holder -> {
          holder.find(Author.class, 1L, LockModeType.PESSIMISTIC_WRITE);
          holder.find(Author.class, 2L, LockModeType.PESSIMISTIC_READ);
          assertThat(
                  holder
                      .createQuery(
                          "from Work w left join fetch w.author where w.price = 40", Work.class)
                      .setLockMode(LockModeType.PESSIMISTIC_READ)
                      .list())
              .hasSize(1);
          for (int wait : new int[] {0, 30}) {
            undone(
                other -> {
                  assertThat(other.find(Author.class, 2L, LockModeType.PESSIMISTIC_READ).name)
                      .isEqualTo("Bob");
                  assertThatThrownBy(
                          () ->
                              other.find(
                                  Author.class,
                                  1L,
                                  LockModeType.PESSIMISTIC_WRITE,
                                  Timeout.ms(wait)))
                      .isInstanceOf(org.hibernate.exception.LockTimeoutException.class);
                  other.getTransaction().rollback();
                  other.beginTransaction();
                  assertThat(other.createNativeQuery("show lock_timeout", String.class).list())
                      .containsExactly("10s");
                });
          }
          undone(
              other ->
                  assertThat(
                          other
                              .createQuery("from Author order by id", Author.class)
                              .setMaxResults(1)
                              .setHibernateLockMode(LockMode.UPGRADE_SKIPLOCKED)
                              .list())
                      .extracting(author -> author.name)
                      .containsExactly("Cy"));
        });
  }

  private static Author author(long id, String name) {
    Author author = new Author();
    author.id = id;
    author.name = name;
    return author;
  }

  private static String violated(String change) {
    StringBuilder found = new StringBuilder();
    undone(
        session ->
            assertThatThrownBy(() -> session.createMutationQuery(change).executeUpdate())
                .isInstanceOfSatisfying(
                    ConstraintViolationException.class,
                    e -> found.append(e.getKind() + " " + e.getConstraintName())));
    return found.toString();
  }

  private static String rows(Session session, String hql) {
    return session.createQuery(hql, Object[].class).list().stream()
        .map(
            row ->
                Arrays.stream(row)
                    .map(value -> value instanceof Author a ? a.name : String.valueOf(value))
                    .collect(Collectors.joining(", ")))
        .collect(Collectors.joining("; "));
  }

  private static void undone(Consumer<Session> work) {
    try (Session session = factory.openSession()) {
      session.beginTransaction();
      try {
        work.accept(session);
      } finally {
        session.getTransaction().rollback();
      }
    }
  }
}
