import type { Route } from '../http/route.js';
import { joinRoutes } from './accounts/join.js';
import { oneTimeCodeRoutes } from './accounts/one-time-codes.js';
import { profileRoutes } from './accounts/profile.js';
import { signInRoutes } from './accounts/sign-in.js';
import { adminAccountRoutes } from './admin/accounts.js';
import { auditRoutes } from './admin/audit.js';
import { generalRoutes } from './admin/general.js';
import { ruleRoutes } from './admin/rules.js';
import { settingsFileRoutes } from './admin/settings-file.js';
import { syncRoutes } from './admin/sync.js';
import { viewAsRoutes } from './admin/view-as.js';
import { apiRoutes } from './api/index.js';
import { attachmentRoutes } from './attachments.js';
import { browseRoutes } from './browse.js';
import { feedRoutes } from './feeds.js';
import { fileRoutes } from './files.js';
import { gitRoutes } from './git-http.js';
import { lfsRoutes } from './git-lfs.js';
import { accessRoutes } from './pages/access.js';
import { conversionRoutes } from './pages/conversion.js';
import { downloadRoutes } from './pages/download.js';
import { draftRoutes } from './pages/drafts.js';
import { editRoutes } from './pages/edit.js';
import { historyRoutes } from './pages/history.js';
import { manageRoutes } from './pages/manage.js';
import { newPageRoutes } from './pages/new.js';
import { reviewRoutes } from './pages/reviews.js';
import { saveRoutes } from './pages/save.js';
import { uploadRoutes } from './pages/uploads.js';
import { viewRoutes } from './pages/view.js';
import { proposalRoutes } from './proposals.js';
import { ssoRoutes } from './sso/routes.js';
import { treeRoutes } from './tree.js';

/** Every route. A test requests each one to check that none leaks a private page. */
export const ROUTES: Route[] = [
  ...viewRoutes,
  ...editRoutes,
  ...newPageRoutes,
  ...saveRoutes,
  ...historyRoutes,
  ...manageRoutes,
  ...conversionRoutes,
  ...downloadRoutes,
  ...draftRoutes,
  ...reviewRoutes,
  ...accessRoutes,
  ...uploadRoutes,
  ...fileRoutes,
  ...attachmentRoutes,
  ...browseRoutes,
  ...treeRoutes,
  ...feedRoutes,
  ...proposalRoutes,
  ...signInRoutes,
  ...joinRoutes,
  ...profileRoutes,
  ...oneTimeCodeRoutes,
  ...ssoRoutes,
  ...adminAccountRoutes,
  ...syncRoutes,
  ...generalRoutes,
  ...ruleRoutes,
  ...settingsFileRoutes,
  ...auditRoutes,
  ...viewAsRoutes,
  ...apiRoutes,
  ...gitRoutes,
  ...lfsRoutes,
];
