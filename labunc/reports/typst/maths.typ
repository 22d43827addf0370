// Equations, from the parts in maths.py.

#import "text.typ": inline

#let operators = ("=": $=$.body, "+": $+$.body, "−": $-$.body, "·": $dot$.body)

#let typeset(part) = {
  if type(part) == str { if part != "" { math.upright(part) } }
  else if type(part) == array { part.map(typeset).join() }
  else if part.is == "Variable" { math.italic(part.name) }
  else if part.is == "Operator" { operators.at(part.sign) }
  else if part.is == "Fraction" { math.frac(typeset(part.above), typeset(part.below)) }
  else if part.is == "Scripts" { math.attach(typeset(part.base), br: typeset(part.lower), tr: typeset(part.upper)) }
  else if part.is == "Root" { math.sqrt(typeset(part.inner)) }
  else if part.bars { math.abs(typeset(part.inner)) }
  else { $(#typeset(part.inner))$.body }
}

#let equation(part) = block(width: 100%, above: 1.1em, below: 1.1em, layout(room => {
  let typed = inline((is: "Code", text: part.typed))
  if part.typeset == none { return typed }
  let at(size) = text(size: size, math.equation(block: true, typeset(part.typeset)))
  let size = 11.5pt * calc.min(1, room.width / measure(at(11.5pt)).width)
  if size < 7pt { typed } else { at(size) }
}))
