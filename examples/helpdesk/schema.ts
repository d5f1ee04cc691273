import { integer, pgTable, text } from 'drizzle-orm/pg-core';
import { defineTable } from 'realmgate/drizzle';

export const users = pgTable('users', {
  id: text().primaryKey(),
  company: text().notNull(),
  name: text().notNull(),
  tokenHash: text().notNull(),
});

const security = () => ({
  company: text().notNull(),
  owner: text().notNull(),
  owningGroups: text().array().notNull(),
  readers: text().array().notNull(),
  updateLevel: text().notNull(),
  deleteLevel: text().notNull(),
});

export const tickets = pgTable('tickets', {
  id: integer().primaryKey().generatedAlwaysAsIdentity(),
  title: text().notNull(),
  team: text().notNull(),
  status: text().notNull().default('open'),
  refund: integer(),
  browseLevel: text().notNull(),
  ...security(),
});

export const comments = pgTable('comments', {
  id: integer().primaryKey().generatedAlwaysAsIdentity(),
  ticketId: integer().notNull(),
  body: text().notNull(),
  ...security(),
});

const columns = {
  owningSegment: 'company',
  owningUser: 'owner',
  owningGroups: 'owningGroups',
  readers: 'readers',
  update: 'updateLevel',
  delete: 'deleteLevel',
} as const;

export const ticketAccess = defineTable(tickets, {
  collection: 'tickets',
  columns: { ...columns, browse: 'browseLevel' },
});

export const commentAccess = defineTable(comments, {
  collection: 'comments',
  columns,
  parent: { table: ticketAccess, key: 'ticketId', references: 'id', relation: 'ticket' },
});
