import { watch } from 'vue';
import {
  createRouter,
  createWebHistory,
  type RouteLocationNormalized,
  type RouteLocationRaw,
  type RouteRecordRaw,
} from 'vue-router';
import AccountPage from './account/AccountPage.vue';
import ConfirmPage from './account/ConfirmPage.vue';
import ForgotPasswordPage from './account/ForgotPasswordPage.vue';
import ResetPasswordPage from './account/ResetPasswordPage.vue';
import SignInPage from './account/SignInPage.vue';
import SignUpPage from './account/SignUpPage.vue';
import UnlockPage from './account/UnlockPage.vue';
import { userId } from './api/session';
import { hasFlights, hasPosts } from './features';
import PostPage from './posts/PostPage.vue';
import PostsPage from './posts/PostsPage.vue';
import WritePage from './posts/WritePage.vue';

const home: RouteRecordRaw = hasFlights
  ? { path: '/', component: () => import('./fares/FaresPage.vue'), meta: { title: 'Fares' } }
  : { path: '/', redirect: hasPosts ? '/posts' : '/account' };

const postPages: RouteRecordRaw[] = [
  { path: '/posts', component: PostsPage, meta: { title: 'Posts' } },
  { path: '/posts/:id', component: PostPage, props: true, meta: { title: 'Post' } },
  { path: '/write', component: WritePage, meta: { title: 'Write', needsSession: true } },
];

// The server's features name the same paths, with `WebClient.servePages`.
export const router = createRouter({
  history: createWebHistory(),
  scrollBehavior: (to, from, saved) => saved ?? (to.path === from.path ? false : { top: 0 }),
  routes: [
    home,
    ...(hasPosts ? postPages : []),
    { path: '/account', component: AccountPage, meta: { title: 'Account', needsSession: true } },
    { path: '/sign-in', component: SignInPage, meta: { title: 'Sign in', changesSession: true } },
    { path: '/sign-up', component: SignUpPage, meta: { title: 'Sign up', changesSession: true } },
    { path: '/forgot-password', component: ForgotPasswordPage, meta: { title: 'Forgot password' } },
    {
      path: '/reset-password',
      component: ResetPasswordPage,
      meta: { title: 'New password', changesSession: true },
    },
    { path: '/confirm', component: ConfirmPage, meta: { title: 'Confirm', changesSession: true } },
    { path: '/unlock', component: UnlockPage, meta: { title: 'Unlock' } },
  ],
});

export function signInAndBack(
  { fullPath }: RouteLocationNormalized = router.currentRoute.value,
): RouteLocationRaw {
  return { path: '/sign-in', query: { back: fullPath } };
}

/** Returns from signing in, to a page of this site only. */
export async function goBack(): Promise<void> {
  const back = queryParameter('back');
  await router.replace(/^\/(?![/\\])/.test(back) ? back : '/');
}

export function queryParameter(name: string): string {
  const value = router.currentRoute.value.query[name];
  return typeof value === 'string' ? value : '';
}

router.beforeEach((to) => (to.meta.needsSession && !userId.value ? signInAndBack(to) : true));
router.afterEach((to) => void (document.title = `${String(to.meta.title)} · Airside`));

watch(userId, () => {
  if (!userId.value && router.currentRoute.value.meta.needsSession) void router.replace(signInAndBack());
});
