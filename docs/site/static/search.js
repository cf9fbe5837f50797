// Sphinx finds a function only by its name. Find it by the words of its docstring too, which
// docs/book/search.py has put into DOCSTRINGS.

const searchPages = Search.performTermsSearch;

Search.performTermsSearch = (terms, excluded) => {
  const results = searchPages(terms, excluded);
  for (const { name, summary, words } of DOCSTRINGS.entries) {
    const mentions = Math.min(...[...terms].map((term) => (Object.hasOwn(words, term) ? words[term] : 0)));
    if (terms.size && mentions) {
      // One mention ranks below the pages with the word in their text, and many below those with it in a heading.
      const score = Math.min(Scorer.term - 1.5 + mentions, Scorer.title - 1);
      results.push([DOCSTRINGS.page, name, `#${name}`, summary, score, "", SearchResultKind.object]);
    }
  }
  // A function that is found by its name need not be listed again.
  const named = [...terms].flatMap((term) => Search.performObjectSearch(term, terms)).map((found) => found[2]);
  return results.filter((found) => !named.includes(found[2]));
};
