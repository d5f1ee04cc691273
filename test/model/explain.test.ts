import { expect, test } from 'vitest';
import { decide } from '../../shared/model/decisions.ts';
import { explain, explainHidden, explainOtherSegment } from '../../shared/model/explain.ts';
import { ancestry } from '../../shared/model/paths.ts';
import { actorIn, firm, lineageIn, secured } from '../support/in-memory.ts';

const objects = {
  'deals/sales': secured({ owningGroups: ['Sales'], browse: 'private', delete: 'none' }),
  'deals/sales/notes/1': secured({ owningUser: 'ana.User', readers: ['Sales'], update: 'global' }),
  'deals/west': secured({ owningGroups: ['West'], readers: ['Finance'] }),
  'files/1': secured({ owningGroups: ['Users'] }),
  'files/1/notes/1': secured({ owningGroups: ['Users'] }),
};
const collections = {
  files: {
    actions: {
      browse: { only: ['Sales'], always: ['Finance'] },
      update: { only: ['West', 'Administrators'] },
      delete: { only: [] },
      approve: { needs: 'browse' },
      draft: { needs: 'create' },
    },
  },
};

function questionOf(name, action, subject, more) {
  const world = firm({ objects, collections, ...more });
  const [actor, lineage] = [actorIn(world, name), lineageIn(world, subject)];
  return { actor, action, subject, lineage, places: ['the segment', ...ancestry(subject)], labels: more?.labels };
}

function reasonFor(...asked) {
  const question = questionOf(...asked);
  return explain(question, decide(question.actor, question.action, question.lineage));
}

test.each([
  ['root delete deals/west', 'root', 'root may delete deals/west: root is root, and root passes every check.'],
  [
    'adm changeSecurity deals/west',
    'administrator',
    'adm may change the security of deals/west: adm is an administrator, and those may always change security.',
  ],
  [
    'gone create deals',
    'no_principal',
    'gone may not create in deals: gone is not an enabled principal of this segment.',
  ],
  ['ana browse deals/none', 'not_found', 'ana may not browse deals/none: it, or what it lies under, does not exist.'],
  [
    'ana approve deals/west',
    'undeclared',
    'ana may not do "approve" to deals/west: the policy does not declare approve for this collection.',
  ],
  [
    'ana update deals/sales',
    'owner',
    'ana may update deals/sales: its update level is basic, it is owned by Sales, and ana is in West, a member of Sales.',
  ],
  [
    'boss browse deals/west',
    'owner',
    'boss may browse deals/west: the browse level of the segment is deep, deals/west is owned by West, and boss is in Sales, which has the subgroup West.',
  ],
  [
    'ana browse deals/sales/notes/1',
    'owner',
    "ana may browse deals/sales/notes/1: the browse level of deals/sales is private, deals/sales/notes/1 is owned by ana.User, and that is ana's own user.",
  ],
  [
    'ana draft files',
    'owner',
    'ana may do "draft" in files: the update level of the segment is deep, the segment is owned by Users, and ana is in Users.',
  ],
  [
    'ana update deals/sales/notes/1',
    'global',
    'ana may update deals/sales/notes/1: its update level is global, which admits everyone in the segment.',
  ],
  [
    'fin browse deals/west',
    'reader',
    'fin may browse deals/west: the browse level of the segment is deep, deals/west is shared for reading with Finance, and fin is in Finance.',
  ],
  [
    'ana changeSecurity deals/sales',
    'blocked',
    'ana may not change the security of deals/sales: its delete level is none, which admits nobody.',
  ],
  [
    'boss update deals/west',
    'blocked',
    "boss may not update deals/west: its update level is basic, it is owned by other.User and West, and boss reaches none of these through boss's own groups.",
  ],
  [
    'adm browse deals/west',
    'blocked',
    'adm may not browse deals/west: the browse level of the segment is deep, it is owned by other.User and West, and adm reaches none of these through any group, above or below, and is in none of its readers, Finance.',
  ],
  [
    'boss browse deals/sales/notes/1',
    'blocked',
    'boss may not browse deals/sales/notes/1: the browse level of deals/sales is private, which admits only the owning user, and it is owned by ana.User; readers do not count at this level.',
  ],
  [
    'fin update deals/sales/notes/1',
    'blocked',
    'fin may not update deals/sales/notes/1: it lies under deals/sales, which fin may not browse: the browse level of the segment is deep, deals/sales is owned by other.User and Sales, and fin reaches none of these through any group, above or below.',
  ],
  [
    'boss create deals/west/notes',
    'blocked',
    "boss may not create in deals/west/notes: the update level of deals/west is basic, deals/west is owned by other.User and West, and boss reaches none of these through boss's own groups.",
  ],
  [
    'fin approve files/1',
    'always',
    'fin may do "approve" to files/1: the policy always allows browse in files to Finance, and fin is in Finance.',
  ],
  [
    'ana update files/1',
    'owner',
    'ana may update files/1: the policy allows update in files only to West and Administrators, and ana is in West; its update level is basic, it is owned by Users, and ana is in Users.',
  ],
  [
    'boss create files/1/notes',
    'only',
    'boss may not create in files/1/notes: the policy allows update in files only to West and Administrators, and boss is not in any of these.',
  ],
  ['ana delete files/1', 'only', 'ana may not delete files/1: the policy allows delete in files to nobody.'],
  [
    'adm browse files/1/notes/1',
    'only',
    'adm may not browse files/1/notes/1: it lies under files/1, which adm may not browse: the policy allows browse in files only to Sales, and adm is not in that group.',
  ],
])('"%s" is explained as %s', (asked, code, sentence) => {
  expect(reasonFor(...asked.split(' '))).toMatchObject({ code, sentence });
});

test('the segment, a hidden object and one of another segment have reasons that name no owner', () => {
  const question = questionOf('ana', 'browse', 'deals/1');
  expect([reasonFor('ana', 'browse', ''), explainHidden(question), explainOtherSegment(question)]).toEqual([
    { code: 'segment', sentence: expect.stringContaining(': everyone in a segment may browse the segment itself.') },
    {
      code: 'not_found',
      sentence: 'ana may not browse deals/1: it, or what it lies under, does not exist or is hidden from ana.',
    },
    {
      code: 'other_segment',
      sentence: 'ana may not browse deals/1: it, or what it lies under, belongs to another segment.',
    },
  ]);
});

test('a reason has its parts beside the sentence', () => {
  expect(reasonFor('ana', 'update', 'files/1')).toEqual({
    code: 'owner',
    sentence: expect.any(String),
    rule: 'update',
    level: 'basic',
    levelFrom: 'files/1',
    object: 'files/1',
    owners: ['other.User', 'Users'],
    owner: 'Users',
    chain: [{ name: 'Users', how: 'direct' }],
    policy: { collection: 'files', action: 'update', rule: 'only', groups: ['West', 'Administrators'] },
  });
  expect(reasonFor('adm', 'browse', 'files/1/notes/1').object).toBe('files/1');
  expect(reasonFor('fin', 'browse', 'deals/west')).toMatchObject({ levelFrom: 'the segment', readers: ['Finance'] });
});

test('a label stands beside its name', () => {
  const labels = { ana: 'Made-up Ana', Sales: 'The sellers' };
  const reason = reasonFor('ana', 'update', 'deals/sales', { labels: new Map(Object.entries(labels)) });
  expect(reason.labels).toEqual(labels);
  expect(reason.sentence).toMatch(/^ana \(Made-up Ana\) may .* is in West, a member of Sales \(The sellers\)\.$/);
});

test('the sentence leaves out the middle of a chain of more than twelve links', () => {
  const reasonAt = (length) => {
    const chain = Array.from({ length }, (_, index) => [`g${index}`, { memberOf: index ? [`g${index - 1}`] : [] }]);
    return reasonFor('ana', 'update', 'deals/1', {
      groups: Object.fromEntries(chain),
      users: { ana: { groups: [`g${length - 1}`] } },
      objects: { 'deals/1': secured({ owningGroups: ['g0'] }) },
    });
  };
  expect(reasonAt(12).sentence).not.toContain('and so on');
  expect(reasonAt(20).sentence).toContain('a member of g14, and so on, a member of g5,');
  expect(reasonAt(20).chain).toHaveLength(20);
});

test('a denial names what refused, and not the rule that had let the principal by', () => {
  const reason = reasonFor('ana', 'browse', 'files/2', { objects: { 'files/2': secured() } });
  expect([reason.code, reason.policy]).toEqual(['blocked', undefined]);
});
