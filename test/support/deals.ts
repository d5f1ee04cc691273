// Two declared tables, a policy for them, and a row of each.
import { defineTable } from '../../clients/sdk/table-postgres.ts';

export const columns = {
  owningSegment: 'tenant',
  owningUser: 'owner',
  owningGroups: 'teams',
  readers: 'guests',
  browse: 'b',
  update: 'u',
  delete: 'd',
};
export const deals = defineTable('deals', { collection: 'deals', columns });
export const parent = { table: deals, key: 'dealId', references: 'id', relation: 'deal' };
export const notes = defineTable('notes', { collection: 'notes', columns, parent });

export const collections = {
  deals: {
    actions: { create: { only: ['Sales'] } },
    fields: { net_margin: { browse: ['Finance'] }, stage: { update: ['Finance'] } },
  },
  notes: { actions: { changeSecurity: { only: ['Finance'] } }, fields: { cost: { browse: ['Finance'] } } },
};
export const users = { ana: { primaryGroup: 'Sales' }, fin: { primaryGroup: 'Finance', groups: ['Sales'] }, out: {} };
const secured = { tenant: 'A', owner: 'ana.User', teams: ['Sales'], guests: [], b: 'deep', u: 'basic', d: 'basic' };
export const deal = { ...secured, id: 1 };
export const note = { ...secured, dealId: 1, deal };
export const without = (object, key) => Object.fromEntries(Object.entries(object).filter(([name]) => name !== key));
