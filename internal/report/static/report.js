import { byId } from './dom.js';
import { showView } from './view.js';

showView(byId('view'), JSON.parse(byId('data').textContent ?? ''));
