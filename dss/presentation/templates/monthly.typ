// The monthly report. All its words come in as JSON strings, so none is ever read as markup.
#let report = json(bytes(sys.inputs.report))
#let grey = rgb("#4a5563")
#let rule = 0.5pt + rgb("#c8ced6")
#let small(body) = text(size: 7.5pt, fill: grey, body)

#set document(title: report.title, keywords: report.mark)
#set text(font: ("Arial", "Liberation Sans", "Helvetica", "DejaVu Sans", "Libertinus Serif"), size: 9pt, fill: rgb("#1c2530"))
#set par(leading: 0.5em, spacing: 0.7em)
#set page(paper: "a4", margin: (x: 15mm, y: 16mm), footer: context small[
  #report.title #h(1fr) Page #counter(page).display() of #counter(page).final().first()
])
#show heading: set text(size: 11pt)
#show heading: set block(above: 1.3em, below: 0.6em)

#text(size: 16pt, weight: "bold", report.title)

#small(report.subtitle)

#for line in report.summary { par(text(size: 10pt, line)) }

#if report.figures.len() > 0 {
  block(above: 1.2em, below: 1.2em, table(
    columns: (1fr,) * report.figures.len(), stroke: rule, inset: 7pt,
    ..report.figures.map(each => [
      #each.label \ #text(size: 15pt, weight: "bold", each.value) \ #small(each.detail)
    ]),
  ))
}

#for warning in report.warnings {
  block(stroke: (left: 2pt + rgb("#e0861a")), inset: (left: 6pt, y: 2pt), text(size: 8pt, warning))
}

#for section in report.sections {
  heading(section.title)
  for line in section.texts { block(sticky: true, line) }
  if section.rows.len() > 0 {
    set text(size: 8pt)
    set table.cell(breakable: false)
    table(
      columns: section.widths.map(width => width * 1fr),
      stroke: (x, y) => (bottom: rule), inset: (left: 0pt, right: 6pt, y: 3pt),
      table.header(..section.headers.map(strong)),
      ..section.rows.flatten(),
    )
  }
  if section.left_out > 0 { small[And #section.left_out more, in #section.rest_in.] }
}

#block(above: 3.5em, breakable: false, width: 45%, stroke: (top: 0.5pt), inset: (top: 3pt), small[Superintendent, date])
#context [#metadata(counter(page).final().first()) <pages>]
