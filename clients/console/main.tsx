import { render } from 'preact';
import { App } from './shell/app.tsx';
import './styles/base.css';
import './styles/shell.css';
import './styles/forms.css';
import './styles/content.css';
import './styles/tables.css';
import './styles/drawings.css';
import './styles/policy.css';

render(<App />, document.body.appendChild(document.createElement('div')));
