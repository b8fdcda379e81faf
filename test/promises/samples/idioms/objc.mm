/* Objective-C++ */
#include "engine.h"
#include <memory>
@interface Bridge : NSObject { std::unique_ptr<audio::Engine> _engine; }
@end
@implementation Bridge
- (void)play { int a[2]; auto l = [self] { return 1; }; _engine->start(); }
@end
