// The PDF report. All that it shows comes from report.json, as text.
#let report = json("/report.json")
#let (ink, muted, rule, tint) = (rgb("#1c2733"), rgb("#566573"), rgb("#dde3e9"), rgb("#f3f6f9"))
#let (brand, accent) = (rgb("#12344d"), rgb("#0072b2"))
#let tones = (good: rgb("#00664a"), bad: rgb("#b3360b"), doubt: rgb("#7a5400"), plain: brand)
#let (year, month, day) = report.created.slice(0, 10).split("-").map(int)

#set document(title: report.title, date: datetime(year: year, month: month, day: day))
#set text(font: "DejaVu Sans", size: 8.5pt, fill: ink, lang: "en", hyphenate: false)
#set par(leading: 0.6em, spacing: 0.9em)
#set page(paper: "a4", margin: (x: 16mm, top: 16mm, bottom: 19mm), footer: context text(7pt, muted, grid(
  columns: (1fr, auto),
  gutter: 12pt,
  if report.footer != "" { report.footer } else { report.title },
  counter(page).display("1 / 1", both: true),
)))
#show heading.where(level: 1): it => block(above: 22pt, below: 10pt, width: 100%, inset: (bottom: 5pt),
  stroke: (bottom: 1.2pt + brand), sticky: true, text(13pt, brand, it.body))
#show heading.where(level: 2): it => block(above: 14pt, below: 8pt, sticky: true, text(10pt, brand, it.body))

#let mark(anchor) = if anchor != "" [#metadata(none)#label(anchor)]
#let linked(target, body) = if target == "" { body } else {
  link(if target.starts-with("./") { target } else { label(target) }, text(accent, body))
}
#let note(body) = if body != "" { block(above: 6pt, text(7.3pt, muted, body)) }
#let badge(item) = box(inset: (x: 4pt), outset: (y: 2.5pt), radius: 5pt, stroke: 0.6pt + tones.at(item.tone),
  text(7.3pt, tones.at(item.tone), weight: "bold", item.badge))
#let sentence(item) = {
  if item.lead != "" { strong(item.lead) + " " }
  item.text
  if item.source != "" { " " + text(7.3pt, muted, linked(item.link, item.source)) }
}

#let items(entries, style) = if style == "plain" { list(spacing: 0.9em, ..entries.map(sentence)) } else {
  let cells = entries.enumerate(start: 1).map(((place, item)) => if style == "checks" { (badge(item), sentence(item)) } else {
    (text(accent, strong(str(place))), { if item.badge != "" { badge(item) + " " }; sentence(item) })
  })
  table(columns: (auto, 1fr), inset: (x: 3pt, y: 4.5pt), stroke: (x, y) => (bottom: 0.4pt + rule), ..cells.flatten().map(table.cell.with(breakable: false)))
}

#let figures(entries, style) = if entries.len() == 0 { } else if style == "cards" {
  grid(columns: (1fr,) * calc.min(entries.len(), 4), gutter: 5pt, inset: 6pt, fill: tint, ..entries.map(each => grid.cell(breakable: false, {
    text(7.3pt, muted, linked(each.link, each.label))
    if each.source != "" { linebreak(); text(6.5pt, muted, each.source) }
    block(above: 6pt, text(11pt, brand, strong(each.value)) + " " + box(text(7.3pt, each.margin)))
  })))
} else {
  let value(each) = (each.value + " " + each.margin).trim()
  table(columns: if style == "list" { (1fr, 2.4fr) } else { (1fr, auto) }, inset: 3.5pt, stroke: (x, y) => (bottom: 0.4pt + rule),
    align: (left, if style == "list" { left } else { right }),
    ..entries.map(each => (each.label, if style == "list" { text(7.3pt, value(each)) } else { strong(value(each)) })).flatten())
}

#let grid-of(content) = block(above: 12pt, below: 12pt, breakable: content.rows.len() > 12, {
  block(sticky: true, below: 5pt, strong(content.title))
  set text(if content.headings.len() > 6 { 6.8pt } else { 7.5pt })
  let share(place) = {
    let cells = content.rows.map(row => row.at(place).clusters().len())
    let words = content.headings.at(place).split().map(word => word.clusters().len())
    (4 + calc.min(calc.max(4, ..cells, ..words), 45)) * 1fr
  }
  table(columns: range(content.headings.len()).map(share), inset: (x: 4.5pt, y: 3.5pt),
    align: (x, y) => (if content.numeric.at(x) { right } else { left }) + (if y == 0 { bottom } else { top }),
    stroke: (x, y) => (bottom: if y == 0 { 0.8pt + brand } else { 0.4pt + rule }),
    table.header(..content.headings.map(heading => text(muted, strong(heading)))),
    ..content.rows.flatten().map(table.cell.with(breakable: false)))
  note(content.note)
})

#let chart(each) = block(breakable: false, width: 100%, inset: 7pt, radius: 3pt, stroke: 0.4pt + rule, {
  strong(each.title)
  align(center, layout(room => {
    let picture = image(each.file, alt: each.title + ". " + each.caption)
    let size = measure(picture)
    scale(calc.min(0.75, room.width / size.width, 600pt / size.height) * 100%, reflow: true, box(width: size.width, picture))
  }))
  note(each.caption)
})
#let charts(entries) = {
  let narrow = entries.filter(each => not each.wide)
  if narrow.len() > 0 { grid(columns: (1fr, 1fr), gutter: 6pt, ..narrow.map(chart)) }
  for each in entries.filter(each => each.wide) { block(above: 6pt, chart(each)) }
}

#let show-block(part) = if part.kind == "heading" { heading(level: 2, outlined: false, part.text); mark(part.anchor)
} else if part.kind == "paragraph" { if part.style == "note" { note(part.text) } else { par(part.text) }
} else if part.kind == "code" { block(fill: tint, inset: 6pt, width: 100%, text(7.5pt, raw(part.text, block: true)))
} else if part.kind == "items" { items(part.items, part.style)
} else if part.kind == "figures" { figures(part.figures, part.style)
} else if part.kind == "table" { grid-of(part.table)
} else if part.kind == "charts" { charts(part.charts)
} else {
  let (edge, fill) = if part.failed { (tones.bad, rgb("#fdeee8")) } else { (rgb("#e69f00"), rgb("#fef7ea")) }
  block(above: 12pt, width: 100%, inset: 8pt, fill: fill, stroke: (left: 3pt + edge), breakable: part.items.len() > 6, {
    block(sticky: true, strong(part.title)); mark(part.anchor); items(part.items, "plain")
  })
}

#grid(columns: (1fr, auto), gutter: 10pt, {
  text(7.5pt, muted, "MAINTENANCE ANALYSIS · " + report.created.slice(0, 10))
  block(above: 7pt, text(17pt, brand, strong(report.title)))
}, if report.logo != "" { image(report.logo, height: 13mm) })
#if report.about.len() > 0 {
  block(above: 10pt, grid(columns: calc.min(report.about.len(), 5), column-gutter: 18pt, row-gutter: 7pt,
    ..report.about.map(((name, value)) => text(7pt, muted, name) + linebreak() + value)))
}
#line(length: 100%, stroke: 1.2pt + brand)
#mark(report.sections.first().anchor)
#report.sections.first().blocks.map(show-block).join()

#pagebreak()
#outline(title: "Contents", depth: 1)
#for section in report.sections.slice(1) {
  heading(level: 1, section.title)
  mark(section.anchor)
  if section.tag != "" { block(sticky: true, text(7.3pt, muted, "Analysis " + section.tag)) }
  section.blocks.map(show-block).join()
}
