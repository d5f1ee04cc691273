/** The part of OpenSearch's query language that the filter uses, read from its documentation. */
export function matches(query, row) {
  const [[kind, clause]] = Object.entries(query);
  if (kind === 'match_all' || kind === 'match_none') return kind === 'match_all';
  if (kind === 'bool') {
    const { filter = [], should = [], minimum_should_match = 0 } = clause;
    const count = (clauses) => clauses.filter((each) => matches(each, row)).length;
    return count(filter) === filter.length && count(should) >= minimum_should_match;
  }
  const [[field, wanted]] = Object.entries(clause);
  return [row[field]].flat().some((value) => ({ term: [wanted], terms: wanted })[kind].includes(value));
}
