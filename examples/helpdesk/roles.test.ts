import assert from 'node:assert/strict';
import { test } from 'node:test';
import { scopeFor } from 'realmgate/testing';
import { roles } from './roles.ts';
import { ticketAccess } from './schema.ts';

// Made-up people, and a made-up ticket.
const users = { cara: {}, bill: { groups: ['Agents', 'Billing'] }, lea: { groups: ['Leads'] } };
const ticket = {
  company: 'acme',
  owner: 'cara.User',
  owningGroups: ['Billing', 'cara.Group'],
  readers: [],
  browseLevel: 'deep',
  updateLevel: 'basic',
  deleteLevel: 'basic',
};

const whoMay = (action: string) =>
  Object.keys(users).filter((name) =>
    ticketAccess.may(scopeFor({ segment: 'acme', ...roles, users }, name), action, ticket),
  );

test('its customer may edit a ticket, agents may close it, and only leads may delete it', () => {
  assert.deepEqual(whoMay('update'), ['cara', 'bill', 'lea']);
  assert.deepEqual(whoMay('close'), ['bill', 'lea']);
  assert.deepEqual(whoMay('delete'), ['lea']);
});
