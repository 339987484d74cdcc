package dev.tenon.hibernate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import jakarta.persistence.Column;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;
import jakarta.persistence.Index;
import jakarta.persistence.Lob;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Table;
import jakarta.persistence.Version;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Blob;
import java.sql.Clob;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.Year;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.hibernate.Hibernate;
import org.hibernate.Length;
import org.hibernate.SessionFactory;
import org.hibernate.annotations.ColumnDefault;
import org.hibernate.annotations.Generated;
import org.hibernate.annotations.GeneratedColumn;
import org.hibernate.annotations.JdbcTypeCode;
import org.hibernate.annotations.Nationalized;
import org.hibernate.type.SqlTypes;
import org.junit.jupiter.api.Test;

/** Every kind of attribute is stored, read back, and accepted by the schema tools. */
class MappingTest {
  enum Colour {
    RED,
    GREEN
  }

  @Embeddable
  static class Address {
    String city;
    Integer floor;
    LocalDate since;
  }

  @Entity(name = "Sample")
  @Table(
      indexes = @Index(name = "sample_text", columnList = "text, tiny desc"),
      comment = "A sample")
  static class Sample {
    @Id @GeneratedValue UUID id;
    @Version Instant version;
    boolean flag = true;
    byte tiny = -7;
    short small = 300;
    char letter = 'é';
    float single = 1.5f;
    double wide = 0.1;
    BigInteger huge = BigInteger.TEN.pow(30);

    @Column(precision = 12, scale = 4, comment = "euros")
    BigDecimal money = new BigDecimal("12.3400");

    String text = "it's \\ 😀";
    @Nationalized String national = "ñ";

    @Column(length = Length.LONG32)
    String longText = "y".repeat(70_000);

    @Lob String story = "x".repeat(100_000);
    @Lob byte[] picture = {0, -1, 2};
    byte[] bytes = {9, 8};
    Colour ordinal = Colour.GREEN;

    @Enumerated(EnumType.STRING)
    Colour named = Colour.RED;

    LocalDate born = LocalDate.of(1999, 12, 31);
    LocalTime clock = LocalTime.of(23, 59, 58);
    LocalDateTime stamp = LocalDateTime.of(2024, 2, 29, 1, 2, 3, 456_789_000);
    Instant moment = Instant.parse("2024-03-31T01:30:00.123456Z");
    OffsetDateTime shifted = OffsetDateTime.parse("2024-03-31T01:30Z");
    ZonedDateTime zoned = ZonedDateTime.parse("2024-10-27T00:30Z");
    Duration span = Duration.ofMillis(90_061_001);
    Year vintage = Year.of(1984);

    @JdbcTypeCode(SqlTypes.JSON)
    Map<String, Object> extras = Map.of("a", List.of(1, "two"));

    @JdbcTypeCode(SqlTypes.JSON)
    Address address = new Address();

    List<String> tags = List.of("new", "a \"b\"");
    int[] scores = {1, 2};
    String absent;
    String range = "a reserved word";
    UUID noKey;

    @JdbcTypeCode(SqlTypes.JSON)
    Map<String, Object> noExtras;

    @GeneratedColumn("small * 2")
    Integer twice;

    @Generated
    @ColumnDefault("42")
    Integer answer;
  }

  @Entity(name = "Document")
  static class Document {
    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    Long id;

    Clob words;
    Blob scan;
  }

  @Entity(name = "Bare")
  @Table(schema = "archive")
  static class Bare {
    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    Integer id;
  }

  @Entity(name = "Note")
  static class OldNote {
    @Id @GeneratedValue Long id;

    @Column(length = 5)
    String title = "first";
  }

  @Entity(name = "Note")
  @Table(indexes = @Index(name = "note_title", columnList = "title"))
  static class NewNote {
    @Id @GeneratedValue Long id;

    @Column(length = 50)
    String title = "a longer title";

    @Column(unique = true)
    String code;

    @ManyToOne Document document;
  }

  @Test
  void attributesComeBackAndTheSchemaValidates() throws Exception {
    String url = Factories.freshUrl();
    try (SessionFactory factory =
        Factories.open(url, "create-drop", Sample.class, Document.class)) {
      Sample sample = new Sample();
      sample.address.city = "Oslo";
      sample.address.floor = 3;
      sample.address.since = LocalDate.of(2020, 1, 2);
      factory.inTransaction(session -> session.persist(sample));
      assertThat(List.of(sample.twice, sample.answer)).containsExactly(600, 42);
      factory.inTransaction(
          session -> {
            Sample read = session.find(Sample.class, sample.id);
            assertThat(read).usingRecursiveComparison().isEqualTo(sample);
            read.address.floor = 4;
            read.small = 5;
            session.flush();
            assertThat(read.twice).isEqualTo(10);
            assertThat(
                    session
                        .createQuery(
                            "select address.city from Sample where address.floor = 4 and year(address.since) = 2020"
                                + " and json_value(extras, '$.a[1]') = 'two' and moment = :moment and id = :id",
                            String.class)
                        .setParameter("moment", sample.moment)
                        .setParameter("id", sample.id)
                        .list())
                .containsExactly("Oslo");
          });

      Document document = new Document();
      document.words = Hibernate.getLobHelper().createClob("words");
      document.scan = Hibernate.getLobHelper().createBlob(new byte[] {1, 2, 3});
      factory.inTransaction(session -> session.persist(document));
      factory.inTransaction(
          session -> {
            Document read = session.find(Document.class, document.id);
            session.doWork(
                unused -> {
                  assertThat(read.words.getSubString(1, 5)).isEqualTo("words");
                  assertThat(read.scan.getBytes(2, 2)).containsExactly(2, 3);
                });
          });

      factory.getSchemaManager().validate();
      assertThat(updateScript(url, Sample.class, Document.class)).isEmpty();
      factory.getSchemaManager().truncate();
      assertThat(
              factory.<Document>fromSession(session -> session.find(Document.class, document.id)))
          .isNull();
    }
  }

  @Test
  void updateAddsWhatIsMissingAndKeepsTheRows() throws Exception {
    String url = Factories.freshUrl();
    try (Connection connection = DriverManager.getConnection(url)) {
      try (SessionFactory factory = Factories.open(url, "update", OldNote.class)) {
        factory.inTransaction(session -> session.persist(new OldNote()));
      }
      Class<?>[] entities = {NewNote.class, Document.class, Bare.class};
      assertThatThrownBy(() -> Factories.open(url, "validate", entities))
          .hasMessageContaining("missing");
      connection.createStatement().execute("CREATE SCHEMA archive");
      try (SessionFactory factory = Factories.open(url, "update", entities)) {
        Bare bare = new Bare();
        factory.inTransaction(
            session -> {
              session.persist(new NewNote());
              session.persist(bare);
              assertThat(
                      session
                          .createQuery("select title from Note order by id", String.class)
                          .list())
                  .containsExactly("first", "a longer title");
            });
        assertThat(bare.id).isEqualTo(1);
        factory.getSchemaManager().validate();
      }
      assertThat(updateScript(url, entities)).isEmpty();
      Factories.open(url, "create", entities).close();
      ResultSet count = connection.createStatement().executeQuery("SELECT count(*) FROM note");
      assertThat(count.next() ? count.getInt(1) : -1).isZero();
    }
  }

  /** The statements that an update of the schema would run. */
  private static String updateScript(String url, Class<?>... entities) {
    StringWriter script = new StringWriter();
    org.hibernate.cfg.Configuration configuration =
        new org.hibernate.cfg.Configuration().addAnnotatedClasses(entities);
    configuration
        .getProperties()
        .putAll(
            Map.of(
                "jakarta.persistence.jdbc.url",
                url,
                "jakarta.persistence.schema-generation.scripts.action",
                "update",
                "jakarta.persistence.schema-generation.scripts.create-target",
                script));
    configuration.buildSessionFactory().close();
    return script.toString();
  }
}
