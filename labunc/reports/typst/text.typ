// Text within a line. Strings come from users, and are only ever placed as text.

// The last has a sign for every character, should the bold or oblique face lack one that the regular has.
#let fonts = ("DejaVu Sans", "Last Resort High-Efficiency")
#let ink = rgb("#1c2630")
#let rule = rgb("#cfd6dc")
#let accent = rgb("#0b6580")
#let tones = ("": accent, good: rgb("#1d7044"), warning: rgb("#8a5800"), bad: rgb("#b3261e"), muted: rgb("#56626e"))
#let tint(tone) = tones.at(tone).lighten(92%)

// A long word may break, or it would run over its neighbours. An empty box allows that, and adds no character.
#let long-word = regex("\S{20,}")
#let wrapped(words) = {
  let from = 0
  for word in words.matches(long-word) {
    words.slice(from, word.start)
    word.text.clusters().chunks(6).map(array.join).map(text).join(box())
    from = word.end
  }
  words.slice(from)
}

#let inline(part) = {
  if part == none { return "–" }
  if type(part) == str { return wrapped(part) }
  if type(part) == array { return part.map(inline).join() }
  if type(part) != dictionary { return str(part) }
  if part.is == "Strong" {
    set text(fill: tones.at(part.tone)) if part.tone != ""
    text(weight: "bold", inline(part.text))
  } else if part.is == "Small" {
    text(size: 0.88em, weight: "regular", fill: tones.muted, inline(part.text))
  } else if part.is == "Code" {
    let fits-a-line = part.text.len() <= 64
    text(font: ("DejaVu Sans Mono", ..fonts), size: 0.92em, if fits-a-line { part.text } else { wrapped(part.text) })
  } else if part.is == "Subscripted" {
    text(style: "oblique", wrapped(part.base))
    if part.index != "" { sub(typographic: false, size: 0.75em, baseline: 0.22em, wrapped(part.index)) }
  } else if part.is == "Bar" {
    let filled = calc.clamp(part.fraction, 0, 1) * 100%
    box(width: 22mm, height: 0.75em, fill: rule.lighten(50%), align(left, box(width: filled, height: 100%, fill: accent)))
  }
}

// The bare words, for the PDF's properties and the margins.
#let bare(part) = {
  if type(part) == str { part }
  else if type(part) == array { part.map(bare).sum(default: "") }
  else if type(part) == dictionary { bare(("text", "base", "index").map(key => part.at(key, default: ""))) }
  else { "" }
}

#let shortened(part, most) = {
  let letters = bare(part).replace("\n", " ").clusters()
  if letters.len() <= most { letters.sum(default: "") } else { letters.slice(0, most - 1).join() + "…" }
}
