import type { ComponentType } from 'preact';
import { ImportView } from '../admin/import.tsx';
import { SettingsView } from '../admin/settings.tsx';
import { UsersView } from '../admin/users.tsx';
import { GroupsView } from '../groups/overview.tsx';
import { PolicyView } from '../policy/policy-page.tsx';
import { RecordsView } from '../records/explorer.tsx';
import { HomeView } from '../records/home.tsx';
import { FindingsView } from '../recovery/findings.tsx';
import { HistoryView, RootHistoryView } from '../recovery/history.tsx';
import { JobsView } from '../recovery/jobs.tsx';
import { RestoreView } from '../recovery/restore.tsx';
import { ApplicationsView } from '../root/applications.tsx';
import { LoginsView } from '../root/logins.tsx';
import { SegmentsView } from '../root/segments.tsx';
import { SubjectsView } from '../root/subjects.tsx';
import type { IconName } from '../ui/icon.tsx';
import { WhyView } from '../why/why.tsx';
import { AccountView } from './account.tsx';

/** Whom a view is offered to. This only spares people a refusal: the API decides. */
export type Audience = 'member' | 'administrator' | 'root' | 'login';

export interface View {
  name: string;
  title: string;
  icon: IconName;
  audience: Audience;
  /** Its place in the menu, if that is not its audience's. */
  menu?: Audience;
  Content: ComponentType;
}

export const VIEWS: View[] = [
  { name: 'home', title: 'Home', icon: 'home', audience: 'member', Content: HomeView },
  { name: 'records', title: 'Records', icon: 'folder', audience: 'member', Content: RecordsView },
  { name: 'why', title: 'Why?', icon: 'question', audience: 'member', Content: WhyView },

  { name: 'users', title: 'Users', icon: 'person', audience: 'administrator', Content: UsersView },
  { name: 'groups', title: 'Groups', icon: 'graph', audience: 'administrator', Content: GroupsView },
  { name: 'policy', title: 'Policy', icon: 'shield', audience: 'administrator', Content: PolicyView },
  { name: 'import', title: 'Import', icon: 'upload', audience: 'administrator', Content: ImportView },
  { name: 'history', title: 'History', icon: 'clock', audience: 'administrator', Content: HistoryView },
  { name: 'restore', title: 'Restore', icon: 'back', audience: 'administrator', Content: RestoreView },
  { name: 'findings', title: 'Findings', icon: 'warning', audience: 'administrator', Content: FindingsView },
  // Anyone can start a job by changing the security of a subtree, and is then led here.
  { name: 'jobs', title: 'Jobs', icon: 'list', audience: 'member', menu: 'administrator', Content: JobsView },
  { name: 'settings', title: 'Settings', icon: 'sliders', audience: 'administrator', Content: SettingsView },

  { name: 'segments', title: 'Segments', icon: 'layers', audience: 'root', Content: SegmentsView },
  { name: 'subjects', title: 'Subjects', icon: 'card', audience: 'root', Content: SubjectsView },
  { name: 'logins', title: 'Logins', icon: 'key', audience: 'root', Content: LoginsView },
  { name: 'applications', title: 'Applications', icon: 'server', audience: 'root', Content: ApplicationsView },
  { name: 'root-history', title: 'Root history', icon: 'clock', audience: 'root', Content: RootHistoryView },

  { name: 'account', title: 'Account', icon: 'lock', audience: 'login', Content: AccountView },
];

export const needsRole = ({ audience }: View): boolean => audience === 'member' || audience === 'administrator';
