package dev.tenon.shell.report;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** One HTML file that loads nothing and runs nothing. */
public final class Page {
  private static final String HEAD =
      """
      <!DOCTYPE html>
      <html lang="en"><head><meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
      <style>
      body { font: 15px/1.5 sans-serif; color: #222; background: #fff; max-width: 1160px; margin: 2em auto; padding: 0 1em }
      h2 { margin-top: 2em; border-top: 1px solid #ccc; padding-top: .8em }
      p { max-width: 60em }
      pre { background: #f5f5f5; padding: .8em; white-space: pre-wrap; overflow-wrap: anywhere }
      table { border-collapse: collapse; margin: 1em 0; display: block; overflow-x: auto; font-size: 14px }
      th, td { text-align: left; vertical-align: top; padding: .25em .7em; border-bottom: 1px solid #e4e4e4 }
      .number { text-align: right }
      .good, .fair, .bad, .plain { white-space: nowrap }
      .good { background: #d5f0e3 } .fair { background: #fcefc7 } .bad { background: #f9d9cc }
      .figures { display: flex; flex-wrap: wrap; gap: 16px; align-items: flex-start }
      svg { max-width: 100%; height: auto; border: 1px solid #e4e4e4 }
      </style>
      """;

  private final StringBuilder html = new StringBuilder(HEAD);
  private final Map<String, String> links = new HashMap<>();
  private final Map<String, Tone> tones = new HashMap<>();

  /** The colour of a cell. */
  public enum Tone {
    GOOD,
    FAIR,
    BAD,
    PLAIN
  }

  public Page(String title) {
    element("title", title).html.append("</head><body>\n");
    element("h1", title);
  }

  /** From now on, colours each cell that holds just this text. */
  public void colour(String text, Tone tone) {
    tones.put(text, tone);
  }

  /** From now on, links each cell that holds just this text to a section. */
  public void link(String text, String section) {
    links.put(text, section);
  }

  public Page section(String id, String heading) {
    html.append("<h2 id='")
        .append(Text.markup(id))
        .append("'>")
        .append(Text.markup(heading))
        .append("</h2>\n");
    return this;
  }

  public Page subheading(String text) {
    return element("h3", text);
  }

  public Page paragraph(String text) {
    return element("p", text);
  }

  public Page code(String text) {
    return element("pre", text);
  }

  public Page table(Grid grid) {
    html.append("<table><tr>");
    grid.headings().forEach(heading -> element("th", heading));
    for (List<String> row : grid.rows()) {
      html.append("</tr>\n<tr>");
      for (int column = 0; column < row.size(); column++) {
        cell(row.get(column), grid.isNumeric(column));
      }
    }
    html.append("</tr></table>\n");
    return this;
  }

  private void cell(String text, boolean numeric) {
    Tone tone = tones.get(text);
    String section = links.get(text);
    String style = tone != null ? tone.name().toLowerCase(Locale.ROOT) : numeric ? "number" : "";
    html.append(style.isEmpty() ? "<td>" : "<td class='" + style + "'>")
        .append(
            section == null
                ? Text.markup(text)
                : "<a href='#" + Text.markup(section) + "'>" + Text.markup(text) + "</a>")
        .append("</td>");
  }

  public Page figures(List<? extends Figure> figures) {
    html.append("<div class='figures'>\n");
    figures.forEach(figure -> html.append(figure.svg()).append('\n'));
    html.append("</div>\n");
    return this;
  }

  private Page element(String tag, String text) {
    html.append('<')
        .append(tag)
        .append('>')
        .append(Text.markup(text))
        .append("</")
        .append(tag)
        .append(">\n");
    return this;
  }

  public String html() {
    return html + "</body></html>\n";
  }
}
