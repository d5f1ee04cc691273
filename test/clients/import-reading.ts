// What a file was read as, in a few words for each person.
import { parsePeople } from '../../clients/import/parse.ts';

export const parse = (content, options) => parsePeople(Buffer.from(content), options);
export const told = ({ errors, entries }) =>
  errors.length
    ? errors.map(({ message }) => message).join(' ')
    : entries.map(({ name, email, fullName, inactive }) =>
        inactive ? `${name} out` : [name, email, fullName].filter(Boolean).join(' / '),
      );
export const people = (content, options) => told(parse(content, options));
