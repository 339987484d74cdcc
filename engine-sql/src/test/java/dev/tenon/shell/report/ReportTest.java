package dev.tenon.shell.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.StringReader;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.NodeList;
import org.xml.sax.InputSource;

class ReportTest {
  private static final String HOSTILE = "</svg><script>alert('x')</script>&\u001b[2J";

  private static Document parse(String svg) throws Exception {
    return DocumentBuilderFactory.newInstance()
        .newDocumentBuilder()
        .parse(new InputSource(new StringReader(svg)));
  }

  @Test
  void barsAreAsTallAsTheirValuesAndAGapHasNone() throws Exception {
    NodeList boxes =
        parse(
                new Chart(
                        Chart.Kind.BARS,
                        "t",
                        "x",
                        "y",
                        List.of("a", "b", "c"),
                        Map.of("s", List.of(10.0, Double.NaN, 40.0)))
                    .svg())
            .getElementsByTagName("rect");
    List<Double> heights =
        IntStream.range(1, boxes.getLength())
            .mapToObj(at -> Double.valueOf(((Element) boxes.item(at)).getAttribute("height")))
            .toList();
    assertThat(heights).hasSize(2);
    assertThat(heights.get(1)).isEqualTo(4 * heights.get(0));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 1e-9, 1, 3e12, Double.NaN})
  void anyChartIsWellFormedAndKeepsTextAsText(double value) throws Exception {
    for (Chart.Kind kind : Chart.Kind.values()) {
      String svg =
          new Chart(
                  kind,
                  HOSTILE,
                  HOSTILE,
                  HOSTILE,
                  List.of(HOSTILE, "b"),
                  Map.of(HOSTILE, List.of(value, value), "other", List.of(value, 100 * value)))
              .svg();
      assertThat(svg).doesNotContain("NaN", "Infinity");
      assertThat(parse(svg).getElementsByTagName("script").getLength()).isZero();
      assertThat(parse(svg).getDocumentElement().getTextContent())
          .contains("<script>alert('x')</script>&\\u001b");
    }
  }

  @Test
  void csvDisarmsFormulasButNotNumbers() {
    Grid grid =
        new Grid(
            List.of("=a", "b"),
            List.of(List.of("-1.5", "-1+2"), List.of(" @x", "a;=\"b\""), List.of("\t1", "+1")));
    assertThat(grid.csv()).isEqualTo("'=a,b\n-1.5,'-1+2\n' @x,\"a;=\"\"b\"\"\"\n\"'\t1\",'+1\n");
  }

  @Test
  void pagesAndTerminalsGetOnlyText() {
    Grid grid = new Grid(List.of(HOSTILE), List.of(List.of(HOSTILE + "\r\n")));
    assertThat(
            new Page(HOSTILE)
                .section(HOSTILE, HOSTILE)
                .paragraph(HOSTILE)
                .code(HOSTILE)
                .table(grid)
                .html())
        .doesNotContain("<script", "'x'", "\u001b");
    assertThat(grid.text()).doesNotContain("\u001b", "\r").hasLineCount(2);
  }
}
