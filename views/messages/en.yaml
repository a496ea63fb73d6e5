# English is written in the source. This file holds only the messages that have a singular.
"{count} pages": { one: "{count} page", other: "{count} pages" }
"{count} files": { one: "{count} file", other: "{count} files" }
"{count} reviews": { one: "{count} review", other: "{count} reviews" }
"{count} more lines": { one: "{count} more line", other: "{count} more lines" }
"{count} pages link to “{name}”.": { one: "{count} page links to “{name}”.", other: "{count} pages link to “{name}”." }
"{count} pages match “{query}”.": { one: "{count} page matches “{query}”.", other: "{count} pages match “{query}”." }
"{count} titles match “{query}”.": { one: "{count} title matches “{query}”.", other: "{count} titles match “{query}”." }
"{count} pages have a name like “{name}”.":
  one: "{count} page has a name like “{name}”."
  other: "{count} pages have a name like “{name}”."
"Also move its {count} subpages": { one: "Also move its subpage", other: "Also move its {count} subpages" }
"Links were rewritten on {count} pages.":
  one: "Links were rewritten on {count} page."
  other: "Links were rewritten on {count} pages."
