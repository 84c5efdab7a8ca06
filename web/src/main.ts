import './style.css';
import { createApp } from 'vue';
import { restoreSession } from './api/restore-session';
import App from './App.vue';
import { router } from './router';

void restoreSession().then(() => createApp(App).use(router).mount('#app'));
