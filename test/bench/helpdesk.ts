// How PostgreSQL runs the helpdesk's queries on 200,000 made-up tickets and 200,000 comments. Build first.
import { cpus } from 'node:os';
import { scopeFor } from 'realmgate/testing';
import { createApp } from '../../examples/helpdesk/app.ts';
import { openDatabase } from '../../examples/helpdesk/database.ts';
import { roles } from '../../examples/helpdesk/roles.ts';
import { hash } from '../../examples/helpdesk/sign-in.ts';

const db = await openDatabase();
const client = db.$client;
// One company has half of the tickets, and a hundred have 1,000 each. A customer has ten.
await client.exec(`
  INSERT INTO tickets (title, team, status, browse_level, company, owner, owning_groups, readers, update_level, delete_level)
  SELECT 'Made-up ticket ' || n, team, CASE WHEN n % 7 = 0 THEN 'open' ELSE 'closed' END, 'deep',
    CASE WHEN n % 2 = 0 THEN 'large' ELSE 'small' || n / 2 % 100 END, person || '.User', ARRAY[team, person || '.Group'],
    CASE WHEN n % 50 = 0 THEN ARRAY['p' || (n + 2) % 20000 || '.Group'] ELSE '{}' END, 'basic', 'basic'
  FROM generate_series(1, 200000) n,
    LATERAL (SELECT 'p' || n % 20000 AS person, CASE WHEN n % 3 = 0 THEN 'Billing' ELSE 'Technical' END AS team) x;
  INSERT INTO comments (ticket_id, body, company, owner, owning_groups, readers, update_level, delete_level)
  SELECT id, 'Made-up comment', company, owner, owning_groups, readers, 'basic', 'basic' FROM tickets ORDER BY id;`);
await client.exec('VACUUM ANALYZE');

const users = { p2: {}, p3: {}, agent: { groups: ['Agents', 'Billing'] }, lead: { groups: ['Leads'] } };
const app = createApp(db, {
  segment: (segment) => ({ scope: async ({ principal }) => scopeFor({ segment, ...roles, users }, principal) }),
});

const query = client.query.bind(client);
let sent = [];
client.query = (text, values, options) => {
  sent.push([text, values]);
  return query(text, values, options);
};

const scansIn = (node) => [
  ...(node['Node Type'] === 'Seq Scan' ? [`ALL OF ${node['Relation Name']}`] : []),
  ...(node['Index Name'] ? [node['Index Name']] : []),
  ...(node.Plans ?? []).flatMap(scansIn),
];

console.log(`${(await query('SELECT version()')).rows[0].version}\n${cpus().length} cores, ${cpus()[0].model}`);
for (const [company, person, ticket] of [
  ['small1', 'p3', 3],
  ['small1', 'agent', 3],
  ['small1', 'lead', 3],
  ['large', 'p2', 2],
  ['large', 'agent', 6],
  ['large', 'lead', 2],
]) {
  await query('DELETE FROM users');
  await query('INSERT INTO users VALUES ($1, $2, $1, $3)', [person, company, hash('token')]);
  for (const path of ['/tickets', `/tickets/${ticket}`, '/comments', `/comments?ticket=${ticket}`]) {
    sent = [];
    const response = await app.request(path, { headers: { authorization: 'Bearer token' } });
    if (!response.ok) throw new Error(`${path}: ${await response.text()}`);
    for (const [text, values] of sent.slice(1)) {
      const plans = [];
      while (plans.length < 5)
        plans.push(
          (await query(`EXPLAIN (ANALYZE, TIMING OFF, FORMAT JSON) ${text}`, values)).rows[0]['QUERY PLAN'][0],
        );
      const median = plans.map((plan) => plan['Planning Time'] + plan['Execution Time']).sort((a, b) => a - b)[2];
      const name = `${company} ${person} ${path}${text.includes('count(') ? ' (count)' : ''}`;
      console.log(`${name.padEnd(36)}${median.toFixed(1).padStart(8)} ms  ${scansIn(plans[0].Plan).join(', ')}`);
    }
  }
}
await client.close();
