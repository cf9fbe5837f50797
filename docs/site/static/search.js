// Two more kinds of result for Sphinx's search. A result is [page, title, anchor, summary, score, file, kind].

// Sphinx finds a function only by its name. docs/book/search.py has put its words into DOCSTRINGS.
function functionsDescribedBy(terms) {
  const named = [...terms].flatMap((term) => Search.performObjectSearch(term, terms)).map((found) => found[1]);
  return DOCSTRINGS.entries.flatMap(({ name, summary, words }) => {
    const mentions = Math.min(...[...terms].map((term) => (Object.hasOwn(words, term) ? words[term] : 0)));
    if (!terms.size || !mentions || named.includes(name)) return [];
    // One mention ranks below the pages with the word in their text, and many below those with it in a heading.
    const score = Math.min(Scorer.term - 1.5 + mentions, Scorer.title - 1);
    return [[DOCSTRINGS.page, name, `#${name}`, summary, score, "", SearchResultKind.object]];
  });
}

// Sphinx drops the 6 of "Example 6". A heading that holds the whole of such a phrase ranks first.
function sectionsHeaded(query) {
  const spaced = (text) => ` ${splitQuery(text.toLowerCase()).join(" ")} `;
  if (splitQuery(query).length < 2) return [];
  const { alltitles, docnames, filenames, titles } = Search._index;
  return Object.entries(alltitles)
    .filter(([heading]) => spaced(heading).includes(spaced(query)))
    .flatMap(([heading, places]) => places.map(([page, id]) => {
      const [title, anchor] = id ? [`${titles[page]} > ${heading}`, `#${id}`] : [heading, ""];
      return [docnames[page], title, anchor, null, Scorer.title + 2, filenames[page], SearchResultKind.title];
    }));
}

const searchPages = Search.performTermsSearch;

Search.performTermsSearch = (terms, excluded) => [
  ...searchPages(terms, excluded),
  ...functionsDescribedBy(terms),
  ...sectionsHeaded(new URLSearchParams(location.search).get("q")),
];
